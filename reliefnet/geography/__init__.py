"""The land and sea that we ship, and routes over them."""
