from reliefnet.ui.widgets.text import escape


def test_markdown_is_made_inert():
    assert escape("[a](b) *c* $d$ <e>") == r"\[a\](b) \*c\* \$d\$ \<e\>"
    assert escape("1. a\n- b (km)") == "1\\. a  \n\\- b (km)"
    assert ":smile" not in escape(":smile:").replace("\\", "")
