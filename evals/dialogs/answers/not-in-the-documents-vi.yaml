about: When the documents do not answer, the reply cites nothing.
turns:
  - user: Công ty có cho nuôi mèo không?
    model:
      - primary: {to_faq: {request: Có được nuôi mèo không?}}
      - faq: Tài liệu của công ty không nói về việc này.
    expect: {status: done, citations: [], stack: [primary]}
