import streamlit as st

from reliefnet.ui.pages.forecast import forecast_page
from reliefnet.ui.shell import page

if __name__ == "__main__":
    example = "rehearse" in st.query_params  # before the frame tidies the address
    with page("Forecast"):
        forecast_page(example)
