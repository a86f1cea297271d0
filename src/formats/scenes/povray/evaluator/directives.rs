//! Directives that declare, include and print.

use std::rc::Rc;

use super::super::description::Texture;
use super::super::tokenizer::Token;
use super::Evaluator;
use super::value::Value;
use crate::Result;

impl Evaluator<'_> {
    /// Carries out what follows a `#`.
    pub(super) fn directive(&mut self) -> Result<()> {
        let at = self.spot;
        let token = self.take_written()?;
        let word = if let Token::Word(word) = token { word } else { "" };
        if self.flow_directive(word, at)? {
            return Ok(());
        }
        self.changes += 1;
        match word {
            "declare" | "local" => self.declare(word == "local"),
            "macro" => self.define_macro(at),
            "undef" => self.written_name().map(|name| self.variables.forget(name)),
            "include" => self.file_name().and_then(|name| self.include_at(&name, at)),
            "version" => self.version(),
            "default" => self.defaults(),
            "debug" | "render" | "statistics" => {
                let text = self.string()?;
                self.allowance.store::<u16>(text.len())?;
                self.context.printed.push_str(&text);
                Ok(())
            }
            "warning" => self.string().map(|text| self.warn(at, text.trim())),
            "error" => self.string().and_then(|text| Err(self.sources.error(at, text.trim()))),
            "fopen" => self.open_file(at),
            "fclose" => self.close_file(),
            "read" => self.read_file(),
            "write" => self.write_file(),
            // A stray `#` is passed over.
            _ if !matches!(token, Token::Name(_)) => {
                self.cursor = self.spot;
                Ok(())
            }
            _ => Err(self.unexpected(token, "a directive")),
        }
    }

    fn declare(&mut self, is_local: bool) -> Result<()> {
        if self.scan(self.cursor)?.token == Token::Word("deprecated") {
            self.skip_deprecation()?;
        }
        // The value may come from a macro that has not ended by the time that it is whole.
        let scope = self.variables.scope();
        let name = self.written_name()?;
        let indices = self.indices()?;
        let array = if indices.is_empty() { None } else { Some(self.variable(name)?.clone()) };
        self.expect('=')?;
        self.as_declaration(|e| {
            let is_texture = e.peek_word()? == "texture";
            let mut value = e.value()?;
            let variable = match &array {
                Some(array) => {
                    e.set_element(array, &indices, value.clone()).map(|()| array.clone())?
                }
                None if is_local => e.variables.set(name, value.clone(), scope),
                None => e.variables.declare(name, value.clone(), scope),
            };
            // Looking for a further layer may run what uses the texture, so it has been declared.
            while is_texture && e.add_layer(&mut value)? {
                e.set_element(&variable, &indices, value.clone())?;
            }
            Ok(())
        })
    }

    fn skip_deprecation(&mut self) -> Result<()> {
        loop {
            match self.scan(self.cursor)?.token {
                Token::Word("deprecated" | "once") | Token::Quoted(_) => self.take_written()?,
                _ => return Ok(()),
            };
        }
    }

    /// Reads a value after which the semicolon may be left out.
    fn as_declaration(&mut self, read: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        let outer = self.declaring.replace((self.depth, self.macros_running()));
        read(self)?;
        self.declaring = outer;
        self.eat_written(';').map(drop)
    }

    fn version(&mut self) -> Result<()> {
        self.as_declaration(|e| e.number().map(|version| e.description.version = Some(version)))
    }

    /// Whatever can be declared. Of a texture with layers, only the first.
    fn value(&mut self) -> Result<Value> {
        if self.starts_numbers()? {
            return self.numbers().map(Value::Numbers);
        }
        if let Some(value) = self.take_value(|value| Some(value.clone()))? {
            return Ok(value);
        }
        if self.starts_string()? {
            return self.string().map(Value::Text);
        }
        match self.word("a value")? {
            "array" => self.nested(Self::array).map(|array| Value::Array(Rc::new(array))),
            "function" => self.function().map(|function| Value::Function(Rc::new(function))),
            "spline" => self.spline().map(Value::Spline),
            word => self.block_value(word),
        }
    }

    /// Whatever can be declared.
    pub(super) fn layered_value(&mut self) -> Result<Value> {
        let is_texture = self.peek_word()? == "texture";
        let mut value = self.value()?;
        while is_texture && self.add_layer(&mut value)? {}
        Ok(value)
    }

    /// False if no texture follows.
    fn add_layer(&mut self, value: &mut Value) -> Result<bool> {
        // A macro may give one.
        while self.peek_after_value()? == Token::Mark('#')
            && let Token::Name(name) = self.scan(self.cursor)?.token
        {
            self.take_written()?;
            self.nested(|e| e.call_macro(name))?;
        }
        let (Token::Word("texture"), Value::Texture(below)) = (self.peek_after_value()?, value)
        else {
            return Ok(false);
        };
        self.advance();
        *below = self.texture_over(Some(below))?;
        Ok(true)
    }

    /// After `#ifdef` or `defined`.
    pub(super) fn is_defined(&mut self) -> Result<bool> {
        self.bracketed(|e| {
            let name = match e.take_written()? {
                Token::Name(name) => name,
                Token::Word(_) => return Ok(true),
                other => return Err(e.unexpected(other, "a name")),
            };
            let value = e.variables.get(name).map(|variable| variable.get());
            let indices = e.indices()?;
            value.map_or(Ok(false), |value| Ok(e.element(value, &indices)?.is_some()))
        })
    }

    pub(super) fn defaults(&mut self) -> Result<()> {
        self.block(|e| {
            while e.peek()? != Token::Mark('}') {
                let mut texture: Texture = e.default_texture.clone();
                match e.word("a texture, pigment, normal or finish")? {
                    "texture" => texture = e.texture_over(None)?,
                    word if e.layer_item(word, &mut texture)? => {}
                    word => return Err(e.stray(word, "#default")),
                }
                e.default_texture = texture;
            }
            Ok(())
        })
    }
}
