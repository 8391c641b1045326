from reliefnet.ui.pages.compare import compare_page
from reliefnet.ui.shell import page

if __name__ == "__main__":
    with page("Compare"):
        compare_page()
