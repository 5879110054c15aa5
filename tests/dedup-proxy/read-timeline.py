"""Logs in with Mastodon.py, prints the home timeline to its end, and then prints two streamed statuses."""
import sys

from mastodon import CallbackStreamListener, Mastodon

origin, name = sys.argv[1:]
app = Mastodon(*Mastodon.create_app("Weir's tests", api_base_url=origin), api_base_url=origin)
app.log_in(name, name)


def show(status):
    print((status["reblog"] or status)["content"])


page = app.timeline_home(limit=3)
while page:
    for entry in page:
        show(entry)
    page = app.fetch_next(page)

streamed = []


def on_update(status):
    show(status)
    streamed.append(status)
    if len(streamed) == 2:
        sys.exit()


app.stream_user(CallbackStreamListener(update_handler=on_update))
