"""Small reusable Streamlit widgets: inputs, result displays, maps and download buttons."""
