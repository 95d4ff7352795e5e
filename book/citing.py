# %% [markdown]
# # Citing and disputing
#
# ## Citing from the book
#
# Select any value in a chapter's tables, or any of its claims. A panel shows the verdict and its reason, and gives the citation as
# text, BibTeX or CSL-JSON. Tables, equations, findings and chapters have a "Cite" button. With a keyboard, Tab reaches a
# table, the arrow keys move inside it, Enter opens the panel and Escape closes it.
#
# Please cite the original paper too: the BibTeX includes its entry. <a href="../CITATION.cff">CITATION.cff</a> describes the
# book as a whole, which has no DOI. Each chapter also carries the `citation_*` tags that are meant for Zotero and Google Scholar.
#
# ## Ids
#
# Everything that the book checks has an id, which is also its anchor in the chapter.
#
# | Id | Names |
# |---|---|
# | `jain2011` | a paper |
# | `jain2011-T1` | its Table 1 |
# | `jain2011-T1-r3-f` | a cell: row 3, column `f` |
# | `jain2011-eq-3`, `jain2011-claim-unique` | the check of an equation or of a claim |
# | `jain2011-F2` | a finding |
#
# A result in running text has `text` in place of the table, and a name in place of the row and column. `optima show` gives
# the evidence for any id:

# %% tags=["remove-input"]
from terminal import terminal

terminal("optima show jain2011-T1-r3-f")

# %% [markdown]
# ## Citing from the command line
#
# With [the package](running.md#the-package-alone), `optima cite ID ID ...` recomputes the checks and writes one bibliography.
# Its `--format` is `text`, `bibtex` or `csl-json`.

# %% tags=["remove-input"]
terminal("optima cite roy2009-F1 --format bibtex")

# %% [markdown]
# The title says what was found, its weight and size, and that the check is model-written and unreviewed. It is long because
# many styles print nothing else.
#
# The link is the `url` field. On a served page it is that page's address. Elsewhere it needs [the book's address](running.md#publishing),
# and without one the entry has only a `link` field, with a path from the root of the built book.
#
# The tests run the entries through BibTeX (`plain` and `plainnat`), biber and pandoc's citeproc. `plain` prints no link, and
# citeproc's default style prints no digest, so keep your file of references. We have not tried Zotero or Google Scholar.
#
# ## Does a citation still stand?
#
# The **digest** is the start of a SHA-256 hash of all that a citation says about the check: its title, with the figures as they are
# shown, its verdict and the original paper. It also covers the printed text and verdict of each cell, and the outcome of each
# check, that the id takes in. It leaves out the version, the year and the link.
#
# ```bash
# optima check --against REFERENCES.bib
# ```
#
# recomputes the papers that your file cites, and names each Optima entry that has changed, has lost its digest or has an edited
# title. It exits 1 if there is one, and ignores the other entries. It knows ours by the id in the title, so you may rename the keys.
# Of your entry it reads only the title and the digest. Convert CSL-JSON first, with `pandoc refs.json -f csljson -t biblatex -o refs.bib`.
#
# For one citation, give its id and digest. This one was made with version 0.1.0:

# %% tags=["remove-input"]
terminal("optima show jain2011-T1-r3-f --digest sha256:0aeacb004e73343f")

# %% [markdown]
# Digests from 0.1.0 and 0.2.0 covered only printed text, verdicts and outcomes, and for a few findings only the id. If that much is
# unchanged, the exit code is 0 and the answer says what was not covered. Cite again to get a digest that covers it all.
#
# If you saved a whole record, with `optima check --output SAVED.json` or from [the downloads](record.py), then
#
# ```bash
# optima check --against SAVED.json
# ```
#
# recomputes its papers, lists each id that differs, and exits 1 if any does. It compares a cell's printed text and verdict, a
# check's outcome and origin, and a finding's weight and whether it changes the decision, where the saved record has them. It
# opens JSON or CSV from any release, and a paper's committed `record.json`.
#
# ## Disputing a finding
#
# We would rather be corrected than cited. Once the book has a repository, "Dispute" in the panel opens a ready-filled form. Until
# then, raise it wherever you got the book, with the id and the digest. Add whichever of these applies:
#
# - **Our copy is wrong.** Give the printed value and its page. Or mend the table's CSV file in `optima/papers/`, and run `optima check`: it lists each verdict that changes.
# - **We misread the model.** Name the sentence or equation, and the reading that you intend.
# - **Our derivation is wrong.** Give inputs for which our value differs from an independent calculation.
# - **You can explain an unexplained cell.** Give the departure. It must predict cells that you did not use to find it.
#
# ## What may change between versions
#
# | Never changes | May change |
# |---|---|
# | what an id refers to | a verdict or a value, when we correct a mistake; the digest then changes |
# | the names in the [API](api.md), the models' inputs and outputs, and the [commands](commands.py) and their options | wording, figures, messages and the layout of tables in the terminal |
# | the meaning of a JSON or CSV field | new fields, ids, inputs, outputs and options may be added |
# | that records, scenario files and audit files from a release still open | modules that the API does not list, which serve the chapters of their own version |
