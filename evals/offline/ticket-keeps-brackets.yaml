about: Brackets stay with what they hold, such as a masked password, and go with a detail that is taken out.
turns:
  - user: "ticket: [printer] rejects my login, my password is Vx9!kelp42"
    expect: {reply: "Title: [printer] rejects my login, my password is [secret]\n"}
  - user: "yes"
  - user: "ticket: scanner jams (an@example.com)"
    expect: {reply: "Title: Scanner jams\n"}
  - user: "yes"
  - user: "ticket: webcam is dark [an@example.com]"
    expect: {reply: "Title: Webcam is dark\n"}
finally:
  tickets: [{description: "[printer] rejects my login, my password is [secret]"}, {description: Scanner jams}]
  mail: [{to: an@example.com}]
