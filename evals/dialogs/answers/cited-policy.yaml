about: The first search runs before the model is asked, and the FAQ agent leaves once it has answered.
turns:
  - user: How many days of annual leave do I get?
    model:
      - primary: {to_faq: {request: How many days of annual leave do I get?}}
      - faq: "You get 15 days [[leave.md: Full-time employees get 15 days of annual leave a year.]]"
        sees: 15 days of annual leave
    expect:
      tools: [to_faq, search_policies]
      reply: "[1]"
      states: "15"
      not_in_reply: "[["
      citations: [{source: leave.md, quote: Full-time employees get 15 days of annual leave a year.}]
      stack: [primary]
