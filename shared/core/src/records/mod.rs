//! Tickets and bookings, and the rules that they obey.

mod approval;
mod booking;
mod contact;
mod ticket;

pub use approval::{Approval, ApprovalStatus};
pub use booking::{Booking, BookingStatus};
pub use contact::{BadContact, Contact, Email, Name, Phone, Zone};
pub use ticket::{Comment, MailOrigin, Priority, Ticket, TicketStatus};
