about: Each stage of a pipeline is given the last one's output.
scripted_only: true
config:
  agents:
    announce: {description: Writes announcements., pipeline: [drafter, translator]}
    drafter: {description: Drafts a text., routable: false}
    translator: {description: Translates a text., routable: false}
turns:
  - user: Announce that the office is closed on Friday
    model:
      - primary: {to_announce: {request: The office is closed on Friday}}
      - drafter: Dear all, we are closed on Friday.
      - translator: Thứ sáu này văn phòng đóng cửa.
        sees: Dear all, we are closed on Friday.
        show_request: true
    expect: {agent: translator, stack: [primary]}
  - user: Now only translate "hello"
    model:
      - primary: {to_translator: {request: hello}}
      - primary: I can only write whole announcements.
    expect: {tools: [{error: unknown_tool}]}
