about: A policy question that was answered that day is answered again without its specialist.
turns:
  - user: How many days of annual leave do I get?
    job: A policy question
    model:
      - primary: {to_faq: {request: How many days of annual leave do I get?}}
      - faq: You get 15 days [[leave.md]].
  - as: binh
    user: hi, how many days of annual leave do i get
    job: A policy question asked before
    model:
      - primary: {to_faq: {request: Annual leave days}}
    expect: {citations: [leave.md], states: "15", stack: [primary]}
