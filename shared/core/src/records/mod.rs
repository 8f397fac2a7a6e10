//! Tickets and bookings, and the rules that they obey.

mod booking;
mod contact;
mod ticket;

pub use booking::{Booking, BookingStatus};
pub use contact::{BadContact, Contact, Email, Name, Phone, Zone};
pub use ticket::{Comment, Priority, Ticket, TicketStatus};
