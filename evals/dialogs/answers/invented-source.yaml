about: A source that was not retrieved is dropped, and an invented quote is never shown as one.
scripted_only: true
turns:
  - user: How many days of annual leave do I get?
    model:
      - primary: {to_faq: {request: How many days of annual leave do I get?}}
      - faq: "You get 15 days [[leave.md: Everyone gets a free pony.]] and a bonus [[99]]."
    expect:
      citations: [{source: leave.md, quote: {contains: annual leave}}]
      not_in_reply: ["[[", "[2]", "99", pony]
