format: jb-book
root: book/index
parts:
  - caption: Overview
    chapters:
      - file: book/errata
      - file: book/synthesis
      - file: book/method
      - file: book/limits
      - file: book/glossary
  - caption: Lot sizes
    chapters:
      - file: notebooks/jain2011
      - file: notebooks/halim2011
      - file: notebooks/narayanamoorthy2012
  - caption: Deteriorating stock
    chapters:
      - file: notebooks/roy2009
      - file: notebooks/shah2009
      - file: notebooks/jain2009
  - caption: Flow
    chapters:
      - file: notebooks/kannan2009
      - file: notebooks/kumar2009
      - file: notebooks/joshi2009
  - caption: Without tables
    chapters:
      - file: notebooks/singh2011
      - file: notebooks/foster2009
  - caption: Guides
    chapters:
      - file: book/running
      - file: book/your-numbers
      - file: book/audit
      - file: book/reading
      - file: book/new-paper
      - file: book/gallery
      - file: book/add-a-chapter
      - file: book/citing
  - caption: Reference
    chapters:
      - file: book/commands
      - file: book/files
      - file: book/models
      - file: book/solving
      - file: book/fuzzy
      - file: book/proof
      - file: book/api
      - file: book/record
      - file: book/benchmarks
      - file: book/status
      - file: book/references
