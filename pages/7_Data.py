from reliefnet.ui.pages.data.page import data_page
from reliefnet.ui.shell import page

if __name__ == "__main__":
    with page("Data", controls=(), needs_case=False):
        data_page()
