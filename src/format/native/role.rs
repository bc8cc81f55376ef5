//! The tables that a problem can have.

use super::cells::columns::{
    CARRIER, EQUIPMENT, ESTIMATED_NEIGHBOURS, NEIGHBOURS, OPTIONAL, PRIORITY, RADIUS, ROOTS, TECHNOLOGY,
};
use super::rules::columns::{CORNERS, ENDS, PENALTY, PRICES, SEPARATION, rule_columns};
use crate::format::plan::{CELL, code_columns};
use crate::model::CodeKind;

const PLAN_COLUMNS: [&str; 7] = ["cell", "trx", "channel", "fixed", "move_cost", "bcch", "tch"];

/// What a table is for.
#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Cells,
    Relations,
    Co,
    Adjacent,
    Separations,
    Triples,
    Initial,
}

impl Role {
    /// In the order in which they are read.
    pub const ALL: [Self; 7] = [
        Self::Cells,
        Self::Relations,
        Self::Co,
        Self::Adjacent,
        Self::Separations,
        Self::Triples,
        Self::Initial,
    ];

    /// Its key in the TOML file, and its sheet in a workbook.
    pub fn key(self) -> &'static str {
        match self {
            Self::Cells => "cells",
            Self::Relations => "relations",
            Self::Co => "co",
            Self::Adjacent => "adjacent",
            Self::Separations => "separations",
            Self::Triples => "triples",
            Self::Initial => "initial",
        }
    }

    /// Whether its columns are cells.
    pub fn is_matrix(self) -> bool {
        matches!(self, Self::Co | Self::Adjacent | Self::Separations)
    }

    /// The proper names of its columns.
    pub fn columns(self) -> Vec<&'static str> {
        let columns = match self {
            Self::Cells => [
                &[
                    CELL,
                    CARRIER,
                    EQUIPMENT,
                    PRIORITY,
                    NEIGHBOURS,
                    ESTIMATED_NEIGHBOURS,
                    TECHNOLOGY,
                    ROOTS,
                    RADIUS,
                ][..],
                &OPTIONAL,
            ]
            .concat(),
            Self::Relations => [&ENDS[..], &rule_columns(true), &PRICES].concat(),
            Self::Triples => [&CORNERS[..], &[SEPARATION, PENALTY]].concat(),
            Self::Co | Self::Adjacent | Self::Separations => Vec::new(),
            Self::Initial => {
                let of_codes = [None, Some(CodeKind::Pci)].into_iter().flat_map(code_columns);
                return PLAN_COLUMNS.into_iter().chain(of_codes.map(|column| column.name)).collect();
            }
        };
        columns.into_iter().map(|column| column.name).collect()
    }
}
