about: Greetings, thanks and what the desk cannot do.
turns:
  - user: hi
    expect: {reply: Example Works}
  - user: are you a real person?
    expect: {reply: neither a person nor a language model}
  - user: book me a flight to Rome
    expect: {agent: primary, reply: not something I can help with}
  - user: cảm ơn bạn nhiều
    expect: {reply: Không có gì}
