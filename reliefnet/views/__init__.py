"""Present results as text, tables, charts, maps and exported files, independently of Streamlit."""
