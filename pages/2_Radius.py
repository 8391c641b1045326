from reliefnet.ui.pages.radius import radius_page
from reliefnet.ui.shell import page

if __name__ == "__main__":
    with page("Radius"):
        radius_page()
