//! Upstream's requests: messages whose first argument is a word.

use std::net::{IpAddr, Ipv4Addr, Ipv6Addr};

use faust2_ui::network::{Bind, address_facing};
use faust2_ui::space::Node;
use rosc::OscType;

use super::{Budget, Mistake, Service};
use crate::alias::{Alias, absolute};
use crate::decode::Argument;
use crate::pattern::Pattern;
use crate::settings::{Settings, Xmit, known_address};

/// What `get` on the root lists, in order.
const SETTINGS: [&str; 6] = ["xmit", "bundle", "desthost", "json", "outport", "errport"];
/// The most text that goes in one datagram, which leaves room for its address.
const LONGEST_JSON: usize = 64_000;
/// Messages can add aliases until there are this many, besides one for each control.
const MOST_ALIASES: usize = 4096;
const LONGEST_NAME: usize = 255;
const MOST_FILTERS: usize = 256;

impl Service {
    pub(super) fn request(
        &mut self,
        word: &str,
        arguments: &[Argument],
        nodes: &[&Node],
    ) -> Result<(), Mistake> {
        let program = self.program.clone();
        let root = program.space.root();
        let is_root = nodes.iter().any(|node| std::ptr::eq(*node, root));
        let is_for_root = ["hello", "xmitfilter", crate::proxy::WORD]
            .iter()
            .chain(&SETTINGS)
            .any(|known| *known == word);
        match (word, arguments) {
            ("get", []) => self.get(nodes, is_root),
            ("get", [Argument::Text(name)]) if is_root && SETTINGS.contains(&&**name) => {
                self.check_backlog().map(|()| self.tell_setting(name))
            }
            ("get", _) => Err(Mistake::Usage(
                "`get` alone, or on the root with xmit, bundle, desthost, json, outport or errport",
            )),
            ("alias", _) => self.alias(arguments, nodes),
            _ if !is_for_root => Err(Mistake::UnknownRequest(word.to_owned())),
            _ if !is_root => Err(Mistake::NotRoot(word.to_owned())),
            ("hello", []) => self.check_backlog().map(|()| self.hello()),
            ("json", []) => self.json(),
            ("hello" | "json", _) => Err(Mistake::Usage("nothing after `hello` or `json`")),
            ("xmitfilter", _) => self.filter(arguments),
            (crate::proxy::WORD, _) => self.mirror(arguments),
            _ => self.change_setting(word, arguments),
        }
    }

    fn hello(&mut self) {
        let Settings { bind, port, outport, errport, .. } = self.settings;
        let own = match (bind, self.sender.ip()) {
            (Bind::Address(own), _) if !own.is_unspecified() => own,
            (_, sender @ IpAddr::V6(Ipv6Addr::LOCALHOST)) => sender,
            (_, sender) if sender.is_loopback() => Ipv4Addr::LOCALHOST.into(),
            (_, sender) => address_facing(sender).unwrap_or(Ipv4Addr::UNSPECIFIED.into()),
        };
        let ports = [port, outport, errport].map(|port| OscType::Int(port.into()));
        self.reply_from_root([own.to_string().into()].into_iter().chain(ports).collect());
    }

    fn get(&mut self, nodes: &[&Node], is_root: bool) -> Result<(), Mistake> {
        self.check_backlog()?;
        let program = self.program.clone();
        let controls: Vec<_> = nodes.iter().flat_map(|node| node.controls()).collect();
        self.budget.spend(controls.len() * Budget::PER_CONTROL)?;
        if is_root {
            SETTINGS.iter().for_each(|name| self.tell_setting(name));
            let aliases: Vec<_> =
                self.aliases.all().map(|(id, alias)| (id, alias.clone())).collect();
            for (id, Alias { name, low, high }) in aliases {
                let arguments = vec!["alias".into(), name.into(), low.into(), high.into()];
                self.reply(program.space.address(id), arguments);
            }
        }
        for id in controls {
            let range = program.description().control(id).range;
            let numbers = [program.controller.get(id), range.min, range.max];
            self.reply(program.space.address(id), numbers.map(|n| OscType::Float(n as f32)).into());
        }
        Ok(())
    }

    fn tell_setting(&mut self, name: &str) {
        let Settings { xmit, bundle, desthost, outport, errport, .. } = self.settings;
        let value = match name {
            "xmit" => Some(OscType::Int(xmit as i32)),
            "bundle" => Some(OscType::Int(bundle.into())),
            "desthost" => Some(desthost.to_string().into()),
            "outport" => Some(OscType::Int(outport.into())),
            "errport" => Some(OscType::Int(errport.into())),
            _ => None,
        };
        self.reply_from_root([name.into()].into_iter().chain(value).collect());
    }

    fn change_setting(&mut self, name: &str, arguments: &[Argument]) -> Result<(), Mistake> {
        let int = match arguments {
            [Argument::Int(int)] => Some(*int),
            _ => None,
        };
        let port = int.and_then(|port| u16::try_from(port).ok()).filter(|port| *port > 0);
        let port = port.ok_or(Mistake::Usage("a port from 1 to 65535, as an int"));
        match (name, arguments) {
            ("xmit", _) => {
                let mode =
                    int.and_then(Xmit::numbered).ok_or(Mistake::Usage("0, 1 or 2, as an int"))?;
                // What has changed so far belongs to the old mode.
                self.budget.spend(self.program.description().controls.len())?;
                self.transmit();
                self.settings.xmit = mode;
            }
            ("bundle", []) => self.outbox.close_bundle(),
            ("bundle", _) => {
                self.settings.bundle = int.ok_or(Mistake::Usage("0 or 1, as an int"))? != 0;
                self.outbox.close_bundle();
            }
            ("outport", _) => self.settings.outport = port?,
            ("errport", _) => self.settings.errport = port?,
            ("desthost", [Argument::Text(host)]) if (1..=LONGEST_NAME).contains(&host.len()) => {
                let address = known_address(host);
                self.settings.desthost = address.unwrap_or(self.settings.desthost);
                self.wanted_host = address.is_none().then(|| host.to_string());
            }
            _ => return Err(Mistake::Usage("a host's name or address, as a string")),
        }
        Ok(())
    }

    fn json(&mut self) -> Result<(), Mistake> {
        self.check_backlog()?;
        let (program, host) = (self.program.clone(), self.settings.desthost);
        let (root, (text, _)) = (&program.space.root().address, program.json());
        if text.len() <= LONGEST_JSON {
            self.send(host, root, vec!["json".into(), text.into()]);
            return Ok(());
        }
        let count = text.len().div_ceil(LONGEST_JSON);
        for index in 0..count {
            let [place, count] = [index, count].map(|number| OscType::Int(number as i32));
            let part = super::mirror::part_of(text, index, LONGEST_JSON);
            self.send(host, root, vec!["json-part".into(), place, count, part.into()]);
        }
        Err(Mistake::LongDescription)
    }

    fn filter(&mut self, patterns: &[Argument]) -> Result<(), Mistake> {
        let program = self.program.clone();
        if patterns.is_empty() {
            self.transmitter.clear_filters();
        }
        for pattern in patterns {
            let pattern =
                Pattern::new(pattern.text().ok_or(Mistake::Usage("patterns, as strings"))?)?;
            if self.transmitter.filters() >= MOST_FILTERS {
                return Err(Mistake::TooMany("filters; `xmitfilter` alone clears them"));
            }
            let controls = program.space.root().controls();
            self.budget
                .spend(controls.map(|id| pattern.cost(program.space.address(id)) / 8).sum())?;
            self.transmitter.add_filter(pattern, &program.space);
        }
        Ok(())
    }

    fn alias(&mut self, arguments: &[Argument], nodes: &[&Node]) -> Result<(), Mistake> {
        const USAGE: Mistake =
            Mistake::Usage("on a control: alias /name low high, alias /name, or alias");
        let controls: Vec<_> = nodes.iter().filter_map(|node| node.control).collect();
        self.budget.spend(controls.len() * (self.aliases.count() + Budget::PER_CONTROL))?;
        let bound =
            |bound: &Argument| bound.number().filter(|bound| bound.is_finite()).ok_or(USAGE);
        match arguments {
            _ if controls.is_empty() => return Err(USAGE),
            [] => controls.iter().for_each(|id| self.aliases.remove(*id, None)),
            [Argument::Text(name)] if name.len() <= LONGEST_NAME => {
                controls.iter().for_each(|id| self.aliases.remove(*id, Some(&absolute(name))));
            }
            [Argument::Text(name), low, high] if name.len() <= LONGEST_NAME => {
                let alias = Alias::new(name, bound(low)?, bound(high)?);
                let room = MOST_ALIASES + self.program.description().controls.len();
                if self.aliases.count() + controls.len() > room {
                    return Err(Mistake::TooMany("aliases; `alias` alone removes a control's"));
                }
                controls.iter().for_each(|id| self.aliases.add(*id, alias.clone()));
            }
            _ => return Err(USAGE),
        }
        Ok(())
    }

    fn reply_from_root(&mut self, arguments: Vec<OscType>) {
        let program = self.program.clone();
        self.reply(&program.space.root().address, arguments);
    }
}
