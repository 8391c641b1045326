from reliefnet.ui.pages.present import present_page
from reliefnet.ui.shell import page

if __name__ == "__main__":
    with page("Present", controls=()):
        present_page()
