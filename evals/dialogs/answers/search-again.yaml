about: The FAQ agent can search again in other words.
turns:
  - user: What is the ceiling for lodging?
    model:
      - primary: {to_faq: {request: What is the ceiling for lodging?}}
      - faq: {search_policies: {query: hotel expenses}}
      - faq: Up to 2,000,000 VND a night [[expenses.md]].
    expect: {tools: [to_faq, search_policies, search_policies], citations: [expenses.md], states: "2,000,000 | 2 million"}
