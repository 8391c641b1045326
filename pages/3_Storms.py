from reliefnet.ui.pages.storms import storms_page
from reliefnet.ui.shell import page

if __name__ == "__main__":
    with page("Storms"):
        storms_page()
