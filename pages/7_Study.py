from reliefnet.ui.shell import page
from reliefnet.ui.study_page import study_page

if __name__ == "__main__":
    with page("Study", controls=(), needs_case=False):
        study_page()
