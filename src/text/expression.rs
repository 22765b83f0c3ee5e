//! The grammar of one entry.

use std::borrow::Cow;
use std::boxed::Box;
use std::format;
use std::vec::Vec;

use super::digits::Digits;
use super::lexer::{Kind, Lexer};
use super::{Parsed, fault};
use crate::limits::constants::{EXPONENT, NESTING};

#[derive(Debug)]
pub struct Expr<'a> {
    pub at: usize,
    pub node: Node<'a>,
}

#[derive(Debug)]
pub enum Node<'a> {
    /// Decimal digits.
    Integer(Cow<'a, str>),
    Name(Cow<'a, str>),
    Sum(Vec<Operand<'a>>),
    Product(Vec<Operand<'a>>),
    Power(Box<Expr<'a>>, i64),
    /// O(base^exponent), where the base is an integer or a name.
    BigO(Box<Expr<'a>>, i64),
    /// PARI's Mod(value, modulus).
    Mod(Box<[Expr<'a>; 2]>),
    /// PARI's Mod(value, polynomial), and the text of that polynomial.
    Polmod(Box<[Expr<'a>; 2]>, &'a str),
    Digits(Digits),
}

#[derive(Debug)]
pub struct Operand<'a> {
    /// Subtracted in a sum; a divisor in a product.
    pub inverted: bool,
    pub expr: Expr<'a>,
}

/// What may end an entry, besides a sign that cannot continue it.
#[derive(Clone, Copy, Debug, Default)]
pub struct Style {
    /// A blank separates entries, so `1 -3` is two of them.
    pub blanks_separate: bool,
    /// A line break ends a row, unless the entry plainly goes on.
    pub lines_separate: bool,
    /// See `Lexer::joins`.
    pub joins: bool,
}

impl<'a> Expr<'a> {
    /// Whether it or one of the parts that `walk` visits passes a test.
    pub fn any(&self, test: impl Fn(&Node<'a>) -> bool) -> bool {
        self.walk(&mut |part| if test(&part.node) { Err(()) } else { Ok(()) })
            .is_err()
    }

    pub fn has_order_term(&self) -> bool {
        self.any(|node| matches!(node, Node::BigO(..) | Node::Digits(_)))
    }

    /// Whether it has no O-term and no integer modulus.
    pub fn is_bare(&self) -> bool {
        !self.any(|node| matches!(node, Node::BigO(..) | Node::Digits(_) | Node::Mod(_)))
    }

    /// If its expansion is finite, no digit is further than this from the units.
    pub fn reach(&self, prime: u64) -> u64 {
        let reaches = |operands: &[Operand<'a>]| {
            operands
                .iter()
                .map(|operand| operand.expr.reach(prime))
                .collect::<Vec<_>>()
        };
        match &self.node {
            // A decimal digit is less than 10/3 bits.
            Node::Integer(digits) => {
                (10 * digits.len() as u64).div_ceil(3 * u64::from(prime.ilog2()))
            }
            Node::Name(_) | Node::BigO(..) | Node::Digits(_) => 1,
            Node::Sum(terms) => reaches(terms)
                .into_iter()
                .fold(0, u64::max)
                .saturating_add(u64::from(terms.len().ilog2()) + 1),
            Node::Product(factors) => reaches(factors).into_iter().fold(0, u64::saturating_add),
            Node::Power(base, exponent) => {
                base.reach(prime).saturating_mul(exponent.unsigned_abs())
            }
            Node::Mod(pair) | Node::Polmod(pair, _) => pair[0].reach(prime),
        }
    }

    /// Visits it and its parts, but not the base of an O-term nor a modulus.
    pub fn walk<E>(&self, visit: &mut impl FnMut(&Self) -> Result<(), E>) -> Result<(), E> {
        visit(self)?;
        match &self.node {
            Node::Sum(operands) | Node::Product(operands) => operands
                .iter()
                .try_for_each(|operand| operand.expr.walk(visit)),
            Node::Power(base, _) => base.walk(visit),
            Node::Mod(pair) | Node::Polmod(pair, _) => pair[0].walk(visit),
            Node::Integer(_) | Node::Name(_) | Node::BigO(..) | Node::Digits(_) => Ok(()),
        }
    }
}

pub fn check_depth(at: usize, depth: u64) -> Parsed<()> {
    if depth > NESTING {
        Err(fault(
            at,
            format!("brackets are nested above the limit of {NESTING}"),
        ))
    } else {
        Ok(())
    }
}

/// A text that is one entry.
pub fn whole(text: &str) -> Parsed<Expr<'_>> {
    let mut lexer = Lexer::new(text, 0, false)?;
    let expr = entry(&mut lexer, Style::default())?;
    if lexer.token.kind != Kind::End {
        return Err(lexer.unexpected("the end of the text"));
    }
    Ok(expr)
}

/// One entry, perhaps in quotes.
pub fn entry<'a>(lexer: &mut Lexer<'a>, style: Style) -> Parsed<Expr<'a>> {
    // Most entries are bare integers, which need no descent through the grammar.
    if lexer.token.kind == Kind::Integer && lexer.rest().starts_with([',', ';', ']']) {
        let token = lexer.advance()?;
        return Ok(Expr {
            at: token.at,
            node: Node::Integer(unwrapped(token.text)),
        });
    }
    if !lexer.eat('"')? {
        return Parser {
            lexer,
            style,
            depth: 0,
        }
        .sum();
    }
    let expr = Parser {
        lexer,
        style: Style::default(),
        depth: 0,
    }
    .sum()?;
    if lexer.is(',') {
        return Err(fault(
            lexer.token.at,
            "a comma in a number may mark decimals or thousands: write plain digits",
        ));
    }
    lexer.expect('"').map(|()| expr)
}

struct Parser<'l, 'a> {
    lexer: &'l mut Lexer<'a>,
    style: Style,
    depth: u64,
}

fn unwrapped(text: &str) -> Cow<'_, str> {
    if text.contains('\n') {
        text.replace(['\n', '\\'], "").into()
    } else {
        text.into()
    }
}

impl<'a> Parser<'_, 'a> {
    fn sum(&mut self) -> Parsed<Expr<'a>> {
        let at = self.lexer.token.at;
        let inverted = self.sign()?;
        let first = self.product()?;
        if !inverted && !self.continues_sum()? {
            return Ok(first);
        }
        let mut terms = std::vec![Operand {
            inverted,
            expr: first
        }];
        while self.continues_sum()? {
            // `1 + -2` is how some programs print.
            let inverted = self.sign()? ^ self.lexer.eat('-')?;
            terms.push(Operand {
                inverted,
                expr: self.product()?,
            });
        }
        Ok(Expr {
            at,
            node: Node::Sum(terms),
        })
    }

    fn sign(&mut self) -> Parsed<bool> {
        let token = self.lexer.token;
        let negative = !self.lexer.eat('+')? && self.lexer.eat('-')?;
        let next = self.lexer.token;
        if negative
            && self.style.lines_separate
            && self.depth == 0
            && (next.tabs > 0 || next.on_new_line && !token.spaced)
        {
            return Err(fault(
                token.at,
                "this `-` ends a cell: write it before its number",
            ));
        }
        Ok(negative)
    }

    /// Whether a `+` or `-` here joins two terms, rather than starting the next entry.
    fn continues_sum(&self) -> Parsed<bool> {
        let token = self.lexer.token;
        if !self.lexer.is('+') && !self.lexer.is('-') {
            return Ok(false);
        }
        let new_row = self.style.lines_separate && token.on_new_line;
        if self.depth > 0 || !(new_row || self.style.blanks_separate && token.spaced) {
            return Ok(true);
        }
        let is_binary = self.lexer.peek()?.spaced;
        if is_binary
            && self.lexer.is('-')
            && (new_row || self.style.lines_separate && token.tabs > 0)
        {
            return Err(fault(
                token.at,
                "this `-` may be a cell of its own, start an entry, or continue the last",
            ));
        }
        Ok(is_binary)
    }

    fn product(&mut self) -> Parsed<Expr<'a>> {
        let first = self.power()?;
        if !self.lexer.is('*') && !self.lexer.is('/') {
            return Ok(first);
        }
        let at = first.at;
        let mut factors = std::vec![Operand {
            inverted: false,
            expr: first
        }];
        while self.lexer.is('*') || self.lexer.is('/') {
            let inverted = self.lexer.advance()?.kind == Kind::Sign('/');
            let at = self.lexer.token.at;
            let negative = self.lexer.eat('-')?;
            let expr = self.power()?;
            let expr = if negative {
                Expr {
                    at,
                    node: Node::Sum(std::vec![Operand {
                        inverted: true,
                        expr
                    }]),
                }
            } else {
                expr
            };
            factors.push(Operand { inverted, expr });
        }
        Ok(Expr {
            at,
            node: Node::Product(factors),
        })
    }

    fn power(&mut self) -> Parsed<Expr<'a>> {
        let base = self.atom()?;
        let expr = match self.exponent()? {
            Some(exponent) => Expr {
                at: base.at,
                node: Node::Power(Box::new(base), exponent),
            },
            None => base,
        };
        let next = self.lexer.token;
        if !next.spaced && matches!(next.kind, Kind::Integer | Kind::Name | Kind::Sign('(')) {
            return Err(self.lexer.unexpected("`*` or a separator"));
        }
        Ok(expr)
    }

    fn exponent(&mut self) -> Parsed<Option<i64>> {
        if !self.lexer.eat('^')? {
            return Ok(None);
        }
        let closing = if self.lexer.eat('(')? {
            Some(')')
        } else {
            self.lexer.eat('{')?.then_some('}')
        };
        let negative = self.sign()?;
        if self.lexer.token.kind != Kind::Integer {
            return Err(self.lexer.unexpected("an integer exponent"));
        }
        let token = self.lexer.advance()?;
        let exponent = unwrapped(token.text)
            .parse::<u64>()
            .ok()
            .filter(|&exponent| exponent <= EXPONENT);
        let exponent = exponent.ok_or_else(|| {
            fault(
                token.at,
                format!("the exponent is above the limit of {EXPONENT}"),
            )
        })? as i64;
        closing.map_or(Ok(()), |closing| self.lexer.expect(closing))?;
        if self.lexer.is('^') {
            return Err(fault(
                self.lexer.token.at,
                "a power of a power is ambiguous: use parentheses",
            ));
        }
        Ok(Some(if negative { -exponent } else { exponent }))
    }

    fn atom(&mut self) -> Parsed<Expr<'a>> {
        let token = self.lexer.token;
        let node = match token.kind {
            Kind::Sign('(') => return self.bracketed(Self::sum),
            Kind::Integer => Node::Integer(unwrapped(self.lexer.advance()?.text)),
            Kind::Digits => Node::Digits(Digits::parse(self.lexer.advance()?.text, token.at)?),
            Kind::Name => match unwrapped(self.lexer.advance()?.text) {
                name if name == "O" => self.bracketed(Self::big_o)?,
                name if name == "Mod" => self.bracketed(Self::modular)?,
                name if name == "Fraction" && self.lexer.is('(') => {
                    self.bracketed(Self::fraction)?
                }
                name if super::words::is_missing_value(&name) => {
                    return Err(fault(token.at, format!("`{name}` is not a number")));
                }
                name => Node::Name(name),
            },
            Kind::Sign(',' | ';' | ']' | '"') => {
                return Err(fault(token.at, "an entry is empty or unfinished"));
            }
            _ => return Err(self.lexer.unexpected("a number")),
        };
        Ok(Expr { at: token.at, node })
    }

    fn bracketed<T>(&mut self, inside: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        self.depth += 1;
        check_depth(self.lexer.token.at, self.depth)?;
        // Nothing but a wrap can break a number inside parentheses.
        let outside = core::mem::replace(&mut self.lexer.joins, true);
        self.lexer.expect('(')?;
        let value = inside(self)?;
        self.lexer.joins = outside;
        self.depth -= 1;
        self.lexer.expect(')').map(|()| value)
    }

    fn big_o(&mut self) -> Parsed<Node<'a>> {
        if !matches!(self.lexer.token.kind, Kind::Integer | Kind::Name) {
            return Err(self.lexer.unexpected("a prime or a variable"));
        }
        Ok(Node::BigO(
            Box::new(self.atom()?),
            self.exponent()?.unwrap_or(1),
        ))
    }

    /// Python's `Fraction(1, 3)`.
    fn fraction(&mut self) -> Parsed<Node<'a>> {
        let top = self.sum()?;
        self.lexer.expect(',')?;
        let parts = [(false, top), (true, self.sum()?)];
        Ok(Node::Product(
            parts
                .map(|(inverted, expr)| Operand { inverted, expr })
                .into(),
        ))
    }

    fn modular(&mut self) -> Parsed<Node<'a>> {
        let value = self.sum()?;
        self.lexer.expect(',')?;
        let start = self.lexer.token.at;
        let pair = Box::new([value, self.sum()?]);
        Ok(if pair[1].any(|node| matches!(node, Node::Name(_))) {
            Node::Polmod(pair, self.lexer.since(start))
        } else {
            Node::Mod(pair)
        })
    }
}
