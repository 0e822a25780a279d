"""The two services that Reelpick can call: GroupLens for ratings, and TMDB for posters."""
