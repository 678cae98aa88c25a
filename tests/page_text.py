import re


def words_on(response):
    return " ".join(re.sub(r"<[^>]*>", " ", response.text).split())
