"""Larger Streamlit components with state or actions of their own, for use in pages."""
