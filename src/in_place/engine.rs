//! From a label image to its picks, and from those to the small image.

use toposhrink_encodings::RegionId;
use tracing::info_span;

use super::board::Board;
use super::bound::most_whole;
use super::choices::{Choices, Picks};
use super::mend::mend;
use super::objects::Objects;
use super::seat::{Seated, seat_ids};
use crate::base::error::Error;
use crate::base::fraction::Ratio;
use crate::base::progress::Progress;
use crate::base::stop::Stop;
use crate::image::grid::Grid;
use crate::image::labels::image::LabelImage;
use crate::image::labels::numbers::Label;
use crate::options::choices::Keep;
use crate::options::shared::Settings;
use crate::problem::labels::background::with_background_ids;
use crate::problem::labels::census::Census;
use crate::result::answer::{Answer, Promise};
use crate::topology::labels::regions::LabelRegions;
use crate::topology::labels::simple::Adjacency;

/// One call.
pub(crate) struct InPlace<'a> {
    pub image: &'a LabelImage,
    pub grid: &'a Grid,
    pub settings: &'a Settings,
    pub stop: &'a Stop,
}

impl InPlace<'_> {
    /// As many ids as fit, with the best IoU. Each label is taken for one region.
    pub fn keep_ids(&self) -> Answer {
        let image = self.image;
        let choices = info_span!("census").in_scope(|| {
            let labels = (0..=image.labels().len() as u32).map(Label).collect();
            let region_of = |value| RegionId(image.label_of(value).0);
            Choices::new(
                &Census::of(image, self.grid),
                self.grid,
                image.is_volume(),
                region_of,
                labels,
            )
        });
        let (seated, _) = self.seat(&choices, self.stop);
        self.answer(&choices, &seated.picks, seated.is_proven, None)
    }

    /// As many ids, and then as many whole objects as it finds room for.
    pub fn keep_objects(&self) -> Result<Answer, Error> {
        let image = self.image;
        let connects_at_corners = self.settings.connects_at_corners();
        let regions = info_span!("label").in_scope(|| LabelRegions::of(image, connects_at_corners));
        let choices = info_span!("census").in_scope(|| {
            let census = Census::of_runs(
                &regions.runs,
                self.grid,
                regions.labels.len(),
                RegionId::index,
            );
            let labels = regions.labels.clone();
            Choices::new(
                &census,
                self.grid,
                image.is_volume(),
                |region| region,
                labels,
            )
        });
        if u32::try_from(choices.labels.len() + choices.mixed.len()).is_err() {
            return Err(Error::TooLarge(
                "it has too many regions to keep objects".to_owned(),
            ));
        }
        // As a last resort after a search that took all the time, it must still keep every id.
        let unhurried = self.stop.without_deadline();
        let is_last_resort = self.settings.keep == Keep::All;
        let (seated, floor) = self.seat(
            &choices,
            if is_last_resort {
                &unhurried
            } else {
                self.stop
            },
        );

        let _span = info_span!("mend").entered();
        self.settings.report(Progress::Repairing);
        let labels = image.labels().len();
        let objects = Objects::of(&regions, labels, &choices, self.grid);
        drop(regions);
        let most = most_whole(&choices, &objects, &seated.picks, self.stop);
        let best_iou = seated.picks.iou();
        let adjacency = Adjacency {
            is_volume: image.is_volume(),
            connects_at_corners,
        };
        let board = Board::new(&choices, &objects, seated.picks, labels, adjacency);
        let pixels = self
            .grid
            .axes()
            .map(|axis| axis.longest() as f32)
            .iter()
            .product();
        let picks = mend(board, pixels, floor, most, self.stop);
        let is_best = seated.is_proven && picks.iou() >= best_iou;
        Ok(self.answer(&choices, &picks, is_best, Some(most as u64)))
    }

    /// Also gives the least IoU that the budget allows.
    fn seat(&self, choices: &Choices, stop: &Stop) -> (Seated, Ratio) {
        let _span = info_span!("seat").entered();
        let bound = choices.bound();
        // Rounding down lets in an IoU that lies exactly on the limit.
        let scale = 1 << 31;
        let least = (bound.value() - self.settings.budget()) * scale as f64;
        let floor = bound.min(Ratio {
            p: least as u64,
            q: scale,
        });
        (
            seat_ids(choices, self.image.labels().len(), [floor, bound], stop),
            floor,
        )
    }

    fn answer(
        &self,
        choices: &Choices,
        picks: &Picks,
        is_best: bool,
        whole_bound: Option<u64>,
    ) -> Answer {
        let original = self.image;
        let values = choices.paint(picks, |region| {
            original.value_of(choices.labels[region.index()])
        });
        let mut image = original.with_runs(values);
        if original.backgrounds > 1 {
            image = with_background_ids(
                &image,
                original,
                self.grid,
                &Census::of(original, self.grid),
            );
        }
        Answer {
            image,
            promise: Promise::InPlace {
                is_best,
                whole_bound,
            },
        }
    }
}
