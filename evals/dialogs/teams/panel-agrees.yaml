about: A panel's members answer apart, and only the reviewer's reply is shown, with their citation.
scripted_only: true
config:
  agents:
    advice: {description: Careful advice on leave., panel: [faq, lawyer]}
    lawyer: {description: Knows labour law., routable: false}
turns:
  - user: How many days of annual leave do I get?
    model:
      - primary: {to_advice: {request: How many days of annual leave do I get?}}
      - faq: The handbook gives 15 days [[leave.md]].
      - {lawyer: The law demands at least 12 days., never_sees: The handbook gives}
      - advice: You get 15 days [[1]], which is above the legal minimum.
        sees: [The handbook gives 15 days, at least 12 days]
        never_sees: in proportion to their hours
        show_request: true
    expect: {speakers: [advice], citations: [leave.md], stack: [primary]}
