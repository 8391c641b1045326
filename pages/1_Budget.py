from reliefnet.ui.pages.budget import budget_page
from reliefnet.ui.shell import page

if __name__ == "__main__":
    with page("Budget"):
        budget_page()
