from reliefnet.ui.pages.today import today_page
from reliefnet.ui.shell import page

if __name__ == "__main__":
    with page("Today"):
        today_page()
