mod fixtures;
mod inquiries;
mod insides;
mod limits;
mod oracle;
mod parts;
mod random;
