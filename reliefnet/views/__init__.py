"""Maps, charts and files made from results. Nothing here imports Streamlit."""
