about: A user's daily budget holds across conversations, spares other users, and renews the next day.
scripted_only: true
config: {limits: {tokens_per_turn: 10000, tokens_per_day: 10000}}
turns:
  - user: Xin chào
    model: [{primary: Chào bạn., tokens: 10001}]
  - {conversation: second, user: Xin chào, expect: {refused: token}}
  - {as: binh, user: Xin chào, model: [{primary: Chào bạn.}]}
  - {after: 24h, user: Xin chào, model: [{primary: Chào bạn.}]}
