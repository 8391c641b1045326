"""Dropping what a page asks for after the planner has left it.

A map or a timer can ask to rerun its fragment before the browser has heard of the new page.
Streamlit 1.68 then goes back to the old page to run only that fragment, and the window is blank.
It has no hook for this, so its session is wrapped.
"""

from functools import cache

from streamlit.proto.ClientState_pb2 import ClientState
from streamlit.runtime.app_session import AppSession


@cache
def drop_late_requests() -> None:
    request_rerun = AppSession.request_rerun

    def unless_late(self: AppSession, client_state: ClientState | None) -> None:
        if client_state and (pages := getattr(self, "_pages_manager", None)):
            asked, wanted = client_state.page_script_hash, pages.intended_page_script_hash
            if not client_state.fragment_id:  # its run would note this too, but maybe too late
                pages.set_script_intent(asked, client_state.page_name)
            elif wanted and asked != wanted:
                return
        request_rerun(self, client_state)

    AppSession.request_rerun = unless_late  # type: ignore[method-assign]
