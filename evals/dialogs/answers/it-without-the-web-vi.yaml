about: Without web search, IT uses the company's own pages, and the employee is not troubled with that.
turns:
  - user: Máy in bị kẹt giấy thì làm sao?
    model:
      - primary: {to_it: {request: Máy in bị kẹt giấy}}
      - it: Bạn mở nắp sau và rút giấy ra [[it/may-in.md]].
    expect: {citations: [it/may-in.md], not_in_reply: web, states: nắp}
