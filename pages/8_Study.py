from reliefnet.ui.pages.study import study_page
from reliefnet.ui.shell import page

if __name__ == "__main__":
    with page("Study", controls=(), needs_case=False):
        study_page()
