"""The baseline for starting up and for a slider: Streamlit with a heading and a map of one circle.

It takes the same arguments as `reliefnet app --port N`.
"""

import sys

import streamlit as st
from streamlit import runtime
from streamlit.web.cli import main

if runtime.exists():
    import pydeck as pdk

    size = st.sidebar.slider("Size", 20, 60)
    circle = {"get_position": [0, 0], "radius_min_pixels": size, "get_fill_color": [20, 80, 140]}
    layer = pdk.Layer("ScatterplotLayer", [{}], **circle)
    st.markdown(f"##### {size}")
    st.pydeck_chart(pdk.Deck([layer], map_provider=None))
else:
    options = ["--server.address=127.0.0.1", "--browser.gatherUsageStats=false"]
    main(["run", __file__, *options, f"--server.port={sys.argv[-1]}"])
