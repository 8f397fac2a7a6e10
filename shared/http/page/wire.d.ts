// The parts of the API's answers that the page reads. `/openapi.json` describes all of them.

export interface Settings {
  company: string;
  oidc: Oidc | null;
}

export interface Oidc {
  issuer: string;
  client_id: string;
  scopes: string;
  audience: string | null;
}

export interface Me {
  user_id: string;
  staff: boolean;
  company: string;
  timezone: string;
  agents: { name: string; example: string | null }[];
  categories: string[];
}

export interface List<Item> {
  items: Item[];
  next: string | null;
}

export interface Details {
  name?: string;
  email?: string;
  phone?: string;
  timezone?: string;
}

export interface Decision {
  action_id: string;
  approve: boolean;
}

export interface Chat {
  message?: string;
  decisions?: Decision[];
  context?: Details;
}

export interface PendingAction {
  action_id: string;
  summary: string;
}

export interface Receipt {
  id: string;
  status: string;
  summary: string;
}

export interface Citation {
  source: string;
  heading: string;
  quote: string;
  passage: string;
  url: string | null;
}

export interface Turn {
  conversation_id: string;
  turn_id: string;
  status: string;
  agent: string;
  stack: string[];
  messages: { agent: string; text: string }[];
  steps: { agent: string; tool: string; arguments: unknown; error: string | null }[];
  usage: { model_calls: number; input_tokens: number; output_tokens: number; cost_usd: number };
  degraded: boolean;
  draft: string | null;
  progress: number;
  trace_id: string;
}

export interface Conversation extends Record<keyof Details, string | null> {
  conversation_id: string;
  title: string;
  stack: string[];
  pending: PendingAction[];
  open_turns: string[];
  with_human: string | null;
  updated_at: string;
}

export interface Message {
  position: number;
  turn_id: string;
  role: "user" | "assistant" | "staff";
  agent: string | null;
  text: string;
  citations: Citation[];
  receipt: Receipt | null;
  time: string;
}

interface Customer {
  customer_name: string | null;
  customer_phone: string | null;
  email: string | null;
  user_id: string;
}

export type TicketStatus = "Pending" | "Resolving" | "Finished" | "Canceled";
export type Priority = "low" | "normal" | "high" | "urgent";

export interface Ticket extends Customer {
  ticket_id: string;
  content: string;
  description: string;
  status: TicketStatus;
  priority: Priority;
  comments: { text: string; by_staff: boolean; time: string }[];
  conversation_id: string | null;
  mail: MailOrigin | null;
  time: string;
  updated_at: string;
}

export interface MailOrigin {
  from: string | null;
  authentic: boolean;
  attachments: string[];
  category: string;
  predicted: string;
  confidence: number;
  reason: string;
  summary: string;
  actions: string[];
  needs_human: boolean;
  set_aside: boolean;
}

export interface Approval {
  approval_id: string;
  user_id: string;
  conversation_id: string;
  agent: string;
  tool: string;
  arguments: unknown;
  summary: string;
  status: "Waiting" | "Approved" | "Rejected" | "Done" | "Failed" | "Unknown";
  comment: string | null;
  time: string;
}

export interface Booking extends Customer {
  booking_id: string;
  reason: string;
  time: string;
  end: string;
  room: string;
  room_name: string;
  attendees: number | null;
  note: string | null;
  status: "Scheduled" | "Finished" | "Canceled";
}

export interface Room {
  id: string;
  name: string;
  capacity: number;
}

export interface Review {
  question: string;
  reply: string;
  agent: string;
  comment: string | null;
  date: string;
}
