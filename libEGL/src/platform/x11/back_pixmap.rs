//! Without shared memory, pixels cross the socket, and perhaps a network. So the server keeps the
//! last frame in a pixmap, and gets only the tiles that changed. The window itself would not do for
//! that: it loses what other windows cover.

use super::changed_tiles::LastFrame;
use super::{Server, pixels};
use crate::platform::{Size, flip};
use std::sync::Arc;
use tegula_raster::transfer::{Pixels, PixelsMut, convert_flipped};
use tegula_raster::{Bytes, Format, ImageReader, Rect};
use x11rb::connection::{Connection, RequestConnection};
use x11rb::protocol::xproto::{self, ConnectionExt, Gcontext, ImageFormat};

/// The size of a `PutImage` request without its pixels, with a big request's longer length field.
const PUT_IMAGE_HEADER_BYTES: usize = 28;

pub struct BackPixmap {
    pub size: Size,
    server: Arc<Server>,
    pixmap: xproto::Pixmap,
    depth: u8,
    format: Format,
    last_frame: LastFrame,
}

impl BackPixmap {
    pub fn new(
        server: Arc<Server>,
        like: xproto::Drawable,
        depth: u8,
        format: Format,
        size: Size,
    ) -> Option<Self> {
        let pixmap = server.connection.generate_id().ok()?;
        let [width, height] = size.map(|extent| extent as u16);
        server.connection.create_pixmap(depth, pixmap, like, width, height).ok()?.check().ok()?;
        Some(Self { size, server, pixmap, depth, format, last_frame: LastFrame::default() })
    }

    /// `source` is a view of `image`.
    pub fn update(
        &mut self,
        graphics: Gcontext,
        image: &ImageReader,
        source: Pixels,
    ) -> Option<()> {
        let changes = self.last_frame.update(image).ok()?;
        changes
            .into_iter()
            .try_for_each(|rect| self.put(graphics, source.crop(rect), flip(rect, self.size[1])))
    }

    /// Sends pixels to an area of the pixmap, in as many requests as they need.
    fn put(&self, graphics: Gcontext, source: Pixels, area: Rect) -> Option<()> {
        let connection = &self.server.connection;
        let (format, width, height) = (self.format, area.width(), area.height());
        let row_stride = pixels::row_stride(format, width);
        let mut bytes = Bytes::zeroed(row_stride * height as usize).ok()?;
        convert_flipped(source, PixelsMut { bytes: &mut bytes, format, width, height, row_stride });

        let room = connection.maximum_request_bytes().saturating_sub(PUT_IMAGE_HEADER_BYTES);
        let rows = (room / row_stride).max(1);
        for (index, band) in bytes.chunks(rows * row_stride).enumerate() {
            let request = xproto::PutImageRequest {
                format: ImageFormat::Z_PIXMAP,
                drawable: self.pixmap,
                gc: graphics,
                width: width as u16,
                height: (band.len() / row_stride) as u16,
                dst_x: area.left as i16,
                dst_y: (area.bottom as usize + index * rows) as i16,
                left_pad: 0,
                depth: self.depth,
                data: band.into(),
            };
            connection.send_trait_request_without_reply(request).ok()?.ignore_error();
        }
        Some(())
    }

    pub fn copy_to(&self, graphics: Gcontext, target: xproto::Drawable) -> Option<()> {
        let [width, height] = self.size.map(|extent| extent as u16);
        let connection = &self.server.connection;
        connection
            .copy_area(self.pixmap, target, graphics, 0, 0, 0, 0, width, height)
            .ok()?
            .ignore_error();
        Some(())
    }
}

impl Drop for BackPixmap {
    fn drop(&mut self) {
        if let Ok(request) = self.server.connection.free_pixmap(self.pixmap) {
            request.ignore_error();
        }
    }
}
