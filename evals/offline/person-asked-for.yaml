about: A person is asked for.
turns:
  - user: can I speak with someone please
    expect: {reply: passed this conversation to a person}
finally: {tickets: [{status: Pending}]}
