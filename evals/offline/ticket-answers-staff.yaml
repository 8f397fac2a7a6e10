about: However the answer to staff is worded, it is a comment. A question or a new fault is not.
given:
  tickets: [{id: TICKET-7K2M9QX4, content: Wi-Fi keeps dropping}, {id: TICKET-8K2M9QX4, content: Chair is broken}]
turns:
  - staff: {work: {ticket: TICKET-7K2M9QX4, comment: Where do you sit?}}
  - {user: "any update on my ticket?", require_confirmation: false, expect: {reply: Where do you sit?}}
  - {user: "floor 12, asset tag LL-0423", expect: {reply: Added to TICKET-7K2M9QX4}}
  - {user: "reply to IT on TICKET-7K2M9QX4: next to the lift"}
  - {user: "TICKET-8K2M9QX4 the left armrest"}
  - staff: {work: {ticket: TICKET-7K2M9QX4, comment: When are you in?}}
  - {user: nhắn bên IT là mình ở đây cả ngày, conversation: later, require_confirmation: false}
  - {user: tell me about my tickets, expect: {not_in_reply: Added}}
  - {user: "pls make my wifi ticket urgent, i have a demo at 3"}
  - {user: tell IT that my mouse is broken, expect: {reply: Opened}}
finally:
  tickets:
    - priority: urgent
      description: "Wi-Fi keeps dropping\n\nI have a demo at 3"
      comments: ["Where do you sit?", "floor 12, asset tag LL-0423", next to the lift, "When are you in?", mình ở đây cả ngày]
    - {comments: [the left armrest]}
    - {status: Pending}
