"""The dashboard's first page. `streamlit run app.py` serves it with those in pages/."""

from reliefnet.ui.pages.plan import plan_page
from reliefnet.ui.shell import page

# A worker process imports the running script under another name, and must not draw it.
if __name__ == "__main__":
    with page("Plan"):
        plan_page()
