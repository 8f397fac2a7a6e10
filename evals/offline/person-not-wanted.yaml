about: A person is refused, then asked for in one word.
turns:
  - user: I don't want to talk to a person, how much annual leave do I get?
    expect: {agent: faq}
  - user: human
    expect: {reply: passed this conversation to a person}
finally: {tickets: [{status: Pending}]}
