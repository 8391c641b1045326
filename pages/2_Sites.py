from reliefnet.ui.pages.sites import sites_page
from reliefnet.ui.shell import page

if __name__ == "__main__":
    with page("Sites"):
        sites_page()
