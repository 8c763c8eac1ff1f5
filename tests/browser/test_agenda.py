"""The agenda's folded boxes show what the book holds, which only a browser can tell."""

import pytest
from playwright.sync_api import expect


@pytest.mark.long
def test_folded_settings_and_comments_show_their_saved_values(visitor):
    page = visitor.open("pack").page
    comment = page.get_by_role("textbox", name="Comment on Brobdingnag Steel")
    page.get_by_text("Your reasons", exact=True).first.click()
    comment.fill("The order book has halved.")
    comment.blur()
    visitor.settle().open("pack").click("Make the pack")

    page.get_by_text("Pack settings").click()
    expect(page.get_by_role("textbox", name="Title")).to_have_value("Credit committee pack")
    expect(page.get_by_label("Proposed pages (7)", exact=True)).to_be_checked()
    page.get_by_text("Your reasons", exact=True).first.click()
    expect(comment).to_have_value("The order book has halved.")
