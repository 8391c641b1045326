from reliefnet.ui.pages.share import share_page
from reliefnet.ui.shell import page

if __name__ == "__main__":
    with page("Share", needs_case=False):
        share_page()
