"""What a custodian does on the page."""


def drop(page, *paths):
    with page.expect_navigation():
        page.set_input_files("#files", [str(path) for path in paths])


def settle(page):
    page.wait_for_selector("#busy:empty", state="attached")


def answer(page, **answers):
    """Picks each answer from its list, or types it. A double underscore in a name stands for a point."""
    for name, value in answers.items():
        name = name.replace("__", ".")
        choices = page.locator(f'[id="choice:{name}"]')
        if value in choices.locator("option").evaluate_all("all => all.map(each => each.value)"):
            choices.select_option(value)
        else:
            page.fill(f'[id="typed:{name}"]', value)
            page.keyboard.press("Tab")
        settle(page)


def press(page, words):
    """Presses a button or a link, and waits for any job that it starts."""
    with page.expect_navigation():
        page.get_by_role("button", name=words, exact=True).or_(
            page.get_by_role("link", name=words, exact=True)
        ).last.click()
    page.wait_for_selector("[data-poll]", state="detached")
    return page.inner_text("main")
