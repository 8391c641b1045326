from reliefnet.ui.compare_page import compare_page
from reliefnet.ui.shell import page

if __name__ == "__main__":
    with page("Compare"):
        compare_page()
