from reliefnet.ui.pages.risk import risk_page
from reliefnet.ui.shell import page

if __name__ == "__main__":
    with page("Risk"):
        risk_page()
