about: Steps that no source gives are marked as general.
scripted_only: true
turns:
  - user: excel crashes on big files, any tips?
    model:
      - primary: {to_it: {request: Excel crashes on big files}}
      - it: "1. Close other workbooks.\n2. Turn off add-ins.\n\nDid that help?"
    expect: {reply: general advice, not_in_reply: Web search, citations: []}
  - user: that did it
    model:
      - it: Good to hear that it is working again, and do write if it comes back.
    expect: {not_in_reply: general advice}
