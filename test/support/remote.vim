" Description: Answers a test's questions. See editor.ts.

" CTRL-_ ends each batch of keys.
let g:batches_of_keys = 0
nnoremap <silent> <C-_> <Cmd>let g:batches_of_keys += 1<CR>

function! s:Answer(line) abort
    try
        return json_encode({'value': eval(json_decode(a:line))}) . "\n"
    catch
        return json_encode({'error': v:exception}) . "\n"
    endtry
endfunction

let s:unfinished = ''

function! s:OnData(channel, pieces, stream) abort
    let l:lines = [s:unfinished . a:pieces[0]] + a:pieces[1:]
    let s:unfinished = remove(l:lines, -1)

    for l:line in l:lines
        call chansend(a:channel, s:Answer(l:line))
    endfor
endfunction

function! s:Connect(timer) abort
    let l:path = $EDITOR_STEM . '.sock'
    let s:channel = has('nvim')
    \   ? sockconnect('pipe', l:path, {'on_data': function('s:OnData')})
    \   : ch_open('unix:' . l:path, {'mode': 'nl', 'callback': {channel, line -> ch_sendraw(channel, s:Answer(line))}})
endfunction

augroup remote
    autocmd!
    autocmd VimEnter * call timer_start(0, function('s:Connect'))
augroup END
