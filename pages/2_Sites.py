from reliefnet.ui.launch import loading_charts

if __name__ == "__main__":
    with loading_charts():
        from reliefnet.ui.pages.sites import sites_page
        from reliefnet.ui.shell import page
    with page("Sites"):
        sites_page()
