"""Results as Markdown, ready for the docs."""


def table_head(*titles: str) -> None:
    print()
    table_row(*titles)
    table_row(*["---"] * len(titles))


def table_row(*cells: str) -> None:
    print(f"| {' | '.join(cells)} |", flush=True)
