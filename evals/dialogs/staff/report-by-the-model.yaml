about: The model takes a veiled message for a report. It is declined, and a later handover does not show it.
scripted_only: true
config: {teams: {it: {}, hr: {confidential: true}}}
turns:
  - user: It is about the Da Nang trip
    model:
      - primary: {ask_human: {reason: An incident on a trip, concern: report}}
    expect: {status: needs_confirmation, reply: [Only you and the HR team, "Summary: An incident on a trip"]}
  - decide: [decline]
    expect: {status: done, reply: Nothing was sent}
  - user: I need a person
    expect: {status: with_human}
finally:
  tickets:
    - team: it
      description: "Summary: I need a person\n\nWhat was tried: nothing\n\nTranscript:\nuser: I need a person"
