"""What can be wrong with the outputs of a notebook that ran to its end."""

from collections.abc import Iterator

from nbformat import NotebookNode


def output_faults(notebook: NotebookNode) -> Iterator[str]:
    """Each fault, in cells removed from the page too."""
    for position, cell in enumerate(notebook.cells, start=1):
        outputs = cell.get("outputs", [])
        options = cell.metadata.get("mystnb", {})
        images = [out for out in outputs if any(kind.startswith("image/") for kind in out.get("data", {}))]
        for output in outputs:
            if failed := output.get("metadata", {}).get("failed_claim"):  # see brics_lib.notebook.claim
                yield f'cell {position}: the claim "{failed["claim"]}" fails with {failed["error"]}'
        if stderr := "".join(out.text for out in outputs if out.get("name") == "stderr"):
            yield f"cell {position} wrote to stderr: {stderr.strip()}"
        if "remove-cell" in cell.metadata.get("tags", []) and any("ename" in out for out in outputs):
            yield f"cell {position}, a hidden check of the text, failed"
        if images and not options.get("image", {}).get("alt"):
            yield f"cell {position} draws an image, and needs mystnb.image.alt in its metadata"
        if "figure" in options and not len(outputs) == len(images) == 1:
            yield f"cell {position} has a caption, so its only output must be one image"
