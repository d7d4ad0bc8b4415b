//! Plans judged by dense sampling with Pinocchio and Coal. Those that collide do so only briefly.

use strrt::Plan;
use strrt::scenarios::ViolationKind;

use crate::{load, repository};

#[test]
fn check_agrees_with_an_independent_judge() {
    for (name, body, other, time) in [
        ("mobile-11-b", "rover11/chassis", "rover7/chassis", 2.6239),
        ("bullets-a", "panda/panda_link5", "sphere3", 0.9592),
        ("arms-6-b", "panda6/panda_link5", "panda5/panda_link6", 0.79),
        ("bins", "panda/panda_leftfinger", "bin1", 0.9849),
        ("rotor", "panda/panda_link4", "rotor", 1.2177),
    ] {
        let path = format!("tests/fixtures/verdicts/{name}");
        let scene = load(&format!("{path}.json"));
        let check =
            |which| scene.check(&Plan::load(repository(&format!("{path}-{which}.json"))).unwrap()).unwrap();
        assert_eq!(check("valid"), None, "{name}");
        let violation = check("collides").unwrap_or_else(|| panic!("{name} passed"));
        let ViolationKind::Collision(contact) = violation.kind() else { panic!("{name}: {violation}") };
        assert_eq!((contact.body(), contact.other()), (body, other));
        // The judge looks every 2 ms, so it sees a contact up to that much after it begins.
        assert!((-1e-4..0.0025).contains(&(time - contact.time())), "{name}: {violation}");
    }
}
