from reliefnet.ui.launch import loading_charts

if __name__ == "__main__":
    with loading_charts():
        from reliefnet.ui.pages.budget import budget_page
        from reliefnet.ui.shell import page
    with page("Budget"):
        budget_page()
