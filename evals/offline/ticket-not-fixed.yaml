about: A complaint about a closed ticket opens one follow-up, and a repeat can be added to that.
given:
  tickets: [{id: TICKET-7K2M9QX4, content: Wi-Fi keeps dropping, status: Finished}, {id: TICKET-8K2M9QX4, content: Chair is broken}]
turns:
  - {user: "why did you close my ticket?? still broken", expect: {reply: follow-up to ticket TICKET-7K2M9QX4}}
  - {user: "yes"}
  - {user: "open a ticket: the wifi drops all day", expect: {reply: "Already open: $TICKET"}}
  - {user: add it to the existing one}
  - {user: "yes"}
finally:
  tickets: [{status: Finished}, {comments: []}, {content: Wi-Fi keeps dropping, comments: [The wifi drops all day]}]
