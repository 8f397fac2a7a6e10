about: Details are added to a proposal, one by one.
turns:
  - user: how do I open a ticket?
    expect: {reply: What is the problem}
  - user: the aircon on floor 3 is leaking
    expect: {reply: "Title: The aircon on floor 3 is leaking"}
  - user: it's urgent
    expect: {reply: "Priority: urgent"}
  - user: "add my phone number to the ticket: 0901234567"
    expect: {reply: [Open a ticket, "Phone: 0901234567"]}
  - user: also it smells
    expect: {reply: [It smells, "Title: The aircon on floor 3 is leaking"]}
