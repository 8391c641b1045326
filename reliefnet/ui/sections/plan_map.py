"""The plan's map, with its controls."""

import streamlit as st

from reliefnet.design.approaches import APPROACHES
from reliefnet.design.plan import Plan
from reliefnet.ui.widgets.maps import MAP_HEIGHT, MAP_WIDTH, focus_control, show_map, tiles_control
from reliefnet.views.maps.deck import scene_deck
from reliefnet.views.maps.plan_scene import plan_scene


def plan_map(plan: Plan) -> None:
    picture = st.container(gap="xsmall")
    with st.container(horizontal=True, vertical_alignment="center"):
        region = focus_control()
        pools = APPROACHES[plan.settings.approach].pools
        backups = pools and st.toggle(
            "Backup links", help="Also draw the sites that step in when the usual one runs out."
        )
        tiles_control()
    with picture:
        show_map(plan_scene(plan, backups), region=region)


def prepare_map(plan: Plan) -> None:
    """Fill the caches that `plan_map` will use. It needs no browser."""
    scene = plan_scene(plan)
    scene_deck(scene, scene.viewport(MAP_WIDTH, MAP_HEIGHT))
