about: A pipeline resumes at the stage that failed, and repeats no earlier one.
scripted_only: true
config:
  agents:
    announce: {description: Writes announcements., pipeline: [drafter, translator, editor]}
    drafter: {description: Drafts a text., routable: false}
    translator: {description: Translates a text., routable: false}
    editor: {description: Shortens a text., routable: false}
turns:
  - user: Viết thông báo thứ sáu này được nghỉ giúp tôi
    model:
      - primary: {to_announce: {request: Thứ sáu này được nghỉ}}
      - drafter: Thứ sáu này văn phòng đóng cửa.
      - {translator: null, fail: misconfigured}
    expect: {status: failed, stack: [primary, translator]}
  - user: tiếp tục
    model:
      - {translator: The office is closed this Friday., sees: văn phòng đóng cửa}
      - {editor: Closed on Friday., sees: The office is closed this Friday.}
    expect: {status: done, speakers: [translator, editor], stack: [primary]}
