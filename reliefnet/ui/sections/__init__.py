"""Parts of pages that hold state or actions of their own."""
