"""The replay as one web page. Its HTML, CSS and JavaScript are in templates/."""
